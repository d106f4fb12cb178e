! Embedding Ravine in Fortran 2008, over the C API of ravine.h. It is installed as source, since
! each compiler has its own form of module file.
!
! A point's values are the objective, or else each residual; and then each constraint.
! jacobian(:, k) is the gradient of values(k). With a pattern, jacobian(k, 1) is its entry k.
module ravine
  use, intrinsic :: iso_c_binding
  use ravine_c
  implicit none
  private

  integer, parameter, public :: ravine_real = c_double
  integer, parameter, public :: ravine_converged = 0, ravine_target = 1, ravine_budget = 2, &
    ravine_stalled = 3, ravine_infeasible = 4, ravine_unbounded = 5, ravine_failed = 6, &
    ravine_interrupted = 7
  ! Flags, to be added together.
  integer, parameter, public :: ravine_gradients = 1, ravine_maximize = 16, &
    ravine_equations = 32, ravine_noisy = 256, ravine_costly = 512, ravine_concurrent = 4096
  integer, parameter, public :: ravine_convex = 1, ravine_concave = 2, ravine_linear = 3
  ! As bits, because to compute them would set off a program's floating-point traps.
  integer(c_int64_t), parameter :: infinity_bits = ishft(2047_c_int64_t, 52), &
    nan_bits = ishft(4095_c_int64_t, 51)

  abstract interface
    ! `ok` comes in true. `jacobian` is present only with ravine_gradients, when it is wanted.
    subroutine ravine_function(x, values, ok, jacobian)
      import :: c_double
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: values(:)
      logical, intent(inout) :: ok
      real(c_double), intent(out), optional :: jacobian(:, :)
    end subroutine
    ! The listed entries of the Hessian of weights(1)*objective + weights(2)*constraint 1 + ...
    subroutine ravine_hessian(x, weights, entries, ok)
      import :: c_double
      real(c_double), intent(in) :: x(:), weights(:)
      real(c_double), intent(out) :: entries(:)
      logical, intent(inout) :: ok
    end subroutine
    ! Called about ten times a second. False cancels the run.
    logical function ravine_progress(cost, objective, violation)
      import :: c_double, c_int64_t
      integer(c_int64_t), intent(in) :: cost
      real(c_double), intent(in) :: objective, violation
    end function
  end interface
  public :: ravine_function, ravine_hessian, ravine_progress

  ! What the callbacks need. It is on the heap, so that its address outlives any copy of a solver.
  type :: problem
    integer :: variables = 0, goal_rows = 1, constraints = 0
    integer :: jacobian_entries = -1, hessian_entries = 0  ! -1: the Jacobian has no pattern.
    procedure(ravine_hessian), pointer, nopass :: hessian => null()
    procedure(ravine_function), pointer, nopass :: evaluate => null()
    procedure(ravine_progress), pointer, nopass :: progress => null()
  end type

  ! Call `create` first, and `destroy` last.
  type, public :: ravine_solver
    type(c_ptr) :: handle = c_null_ptr
    type(problem), pointer, private :: own => null()
  contains
    procedure :: create, destroy, add_variable, add_catalogue, add_constraint, set_residuals
    procedure :: set_flags, set_function, set_progress, set_pipeline, set, add_plugin_path
    procedure :: set_jacobian_pattern, set_hessian_pattern, set_form
    procedure :: run, cancel, error, ask, point, wants_jacobian, tell, tell_failure
    procedure :: status, message, objective, violation, cost, x => best_x, json
  end type

contains

  ! With a run file's path, with its text, or with neither.
  subroutine create(self, file, text)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in), optional :: file, text
    call self%destroy()
    allocate (self%own)
    if (present(file)) then
      self%handle = c_from_file(to_c(file))
    else if (present(text)) then
      self%handle = c_from_text(to_c(text))
    else
      self%handle = c_create()
    end if
  end subroutine

  subroutine destroy(self)
    class(ravine_solver), intent(inout) :: self
    call c_destroy(self%handle)
    self%handle = c_null_ptr
    if (associated(self%own)) deallocate (self%own)
  end subroutine

  subroutine add_variable(self, name, lower, upper, start, is_integer)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in), optional :: lower, upper, start
    logical, intent(in), optional :: is_integer
    real(c_double) :: low, high
    high = from_bits(infinity_bits)
    low = -high
    if (present(lower)) low = lower
    if (present(upper)) high = upper
    self%own%variables = self%own%variables + 1
    if (is_set(is_integer)) then
      call c_add_integer(self%handle, to_c(name), low, high, or_nan(start))
    else
      call c_add_variable(self%handle, to_c(name), low, high, or_nan(start))
    end if
  end subroutine

  subroutine add_catalogue(self, name, values, start)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:)
    real(c_double), intent(in), optional :: start
    self%own%variables = self%own%variables + 1
    call c_add_catalogue(self%handle, to_c(name), values, size(values, kind=c_size_t), or_nan(start))
  end subroutine

  ! Its value must be <= 0, or == 0 for an equality.
  subroutine add_constraint(self, name, is_equality)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: name
    logical, intent(in), optional :: is_equality
    self%own%constraints = self%own%constraints + 1
    call c_add_constraint(self%handle, to_c(name), merge(1, 0, is_set(is_equality)))
  end subroutine

  subroutine set_residuals(self, count)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: count
    self%own%goal_rows = max(count, 1)
    call c_set_residuals(self%handle, int(max(count, 0), c_size_t))
  end subroutine

  subroutine set_flags(self, flags)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: flags
    call c_set_flags(self%handle, int(flags, c_int32_t))
  end subroutine

  subroutine set_function(self, evaluate)
    class(ravine_solver), intent(inout) :: self
    procedure(ravine_function) :: evaluate
    self%own%evaluate => evaluate
    call c_set_function(self%handle, c_funloc(call_function), c_loc(self%own))
  end subroutine

  ! Entry k is the slope of values(rows(k)) along x(columns(k)).
  subroutine set_jacobian_pattern(self, rows, columns)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: rows(:), columns(:)
    self%own%jacobian_entries = max(size(rows), size(columns))
    call c_set_jacobian_pattern(self%handle, int(self%own%jacobian_entries, c_size_t), &
      from_zero(rows, size(columns)), from_zero(columns, size(rows)))
  end subroutine

  ! Of (i, j) and (j, i), list only one. Without `hessian`, the entries come from differences.
  subroutine set_hessian_pattern(self, rows, columns, hessian)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: rows(:), columns(:)
    procedure(ravine_hessian), optional :: hessian
    type(c_funptr) :: callback
    callback = c_null_funptr
    if (present(hessian)) then
      self%own%hessian => hessian
      callback = c_funloc(call_hessian)
    end if
    self%own%hessian_entries = max(size(rows), size(columns))
    call c_set_hessian_pattern(self%handle, int(self%own%hessian_entries, c_size_t), &
      from_zero(rows, size(columns)), from_zero(columns, size(rows)), callback, c_loc(self%own))
  end subroutine

  ! Promises that values(row) is ravine_linear, ravine_convex or ravine_concave.
  subroutine set_form(self, row, form)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: row, form
    call c_set_form(self%handle, int(row - 1, c_size_t), int(form, c_int32_t))
  end subroutine

  subroutine set_progress(self, progress)
    class(ravine_solver), intent(inout) :: self
    procedure(ravine_progress) :: progress
    self%own%progress => progress
    call c_set_progress(self%handle, c_funloc(call_progress), c_loc(self%own))
  end subroutine

  subroutine set_pipeline(self, pipeline)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: pipeline
    call c_set_pipeline(self%handle, to_c(pipeline))
  end subroutine

  subroutine set(self, key, text)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: key, text
    call c_set(self%handle, to_c(key), to_c(text))
  end subroutine

  subroutine add_plugin_path(self, folder)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: folder
    call c_add_plugin_path(self%handle, to_c(folder))
  end subroutine

  ! True if there is a result, whatever its status. Otherwise see `error`.
  recursive logical function run(self)
    class(ravine_solver), intent(inout) :: self
    run = c_run(self%handle) == 0
  end function

  subroutine cancel(self)
    class(ravine_solver), intent(in) :: self
    call c_cancel(self%handle)
  end subroutine

  function error(self) result(text)
    class(ravine_solver), intent(in) :: self
    character(:), allocatable :: text
    call from_c(c_error(self%handle), text)
  end function

  ! How many points are wanted next; 0 once the search has ended. They are counted from 1.
  integer function ask(self)
    class(ravine_solver), intent(inout) :: self
    ask = int(c_ask(self%handle))
  end function

  ! Empty if there is no such point.
  function point(self, i) result(x)
    class(ravine_solver), intent(in) :: self
    integer, intent(in) :: i
    real(c_double), allocatable :: x(:)
    real(c_double), pointer :: view(:)
    type(c_ptr) :: address
    allocate (x(0))
    address = c_point(self%handle, int(i - 1, c_size_t))
    if (.not. c_associated(address)) return
    call c_f_pointer(address, view, [self%own%variables])
    x = view
  end function

  logical function wants_jacobian(self, i)
    class(ravine_solver), intent(in) :: self
    integer, intent(in) :: i
    wants_jacobian = c_wants(self%handle, int(i - 1, c_size_t)) /= 0
  end function

  ! A mistake here ends the search at the next `ask`, with an `error`.
  subroutine tell(self, i, values, jacobian)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: i
    real(c_double), intent(in), target :: values(self%own%goal_rows + self%own%constraints)
    real(c_double), intent(in), target, optional :: jacobian(*)
    type(c_ptr) :: slopes
    slopes = c_null_ptr
    if (present(jacobian)) slopes = c_loc(jacobian)
    if (c_tell(self%handle, int(i - 1, c_size_t), c_loc(values), slopes) /= 0) return
  end subroutine

  subroutine tell_failure(self, i)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: i
    if (c_tell(self%handle, int(i - 1, c_size_t), c_null_ptr, c_null_ptr) /= 0) return
  end subroutine

  integer function status(self)
    class(ravine_solver), intent(in) :: self
    status = c_status(self%handle)
  end function

  function message(self) result(text)
    class(ravine_solver), intent(in) :: self
    character(:), allocatable :: text
    call from_c(c_message(self%handle), text)
  end function

  real(c_double) function objective(self)
    class(ravine_solver), intent(in) :: self
    objective = c_objective(self%handle)
  end function

  real(c_double) function violation(self)
    class(ravine_solver), intent(in) :: self
    violation = c_violation(self%handle)
  end function

  integer(c_int64_t) function cost(self)
    class(ravine_solver), intent(in) :: self
    cost = c_cost(self%handle)
  end function

  function best_x(self) result(x)
    class(ravine_solver), intent(in) :: self
    real(c_double), allocatable :: x(:)
    real(c_double) :: none(1)
    integer(c_size_t) :: count
    count = c_x(self%handle, none, 0_c_size_t)
    allocate (x(count))
    count = c_x(self%handle, x, count)
  end function

  function json(self) result(text)
    class(ravine_solver), intent(in) :: self
    character(:), allocatable :: text
    call from_c(c_json(self%handle), text)
  end function

  recursive integer(c_int32_t) function call_function(data, x, values, jacobian) bind(c, name="")
    type(c_ptr), value :: data, jacobian
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(out) :: values(*)
    type(problem), pointer :: own
    real(c_double), pointer :: slopes(:, :)
    logical :: ok
    integer :: rows, extents(2)
    call c_f_pointer(data, own)
    rows = own%goal_rows + own%constraints
    slopes => null()  ! Passed so, it is not present.
    extents = [own%variables, rows]
    if (own%jacobian_entries >= 0) extents = [own%jacobian_entries, 1]
    if (c_associated(jacobian)) call c_f_pointer(jacobian, slopes, extents)
    ok = .true.
    call own%evaluate(x(:own%variables), values(:rows), ok, slopes)
    call_function = merge(0, 1, ok)
  end function

  recursive integer(c_int32_t) function call_hessian(data, x, weights, entries) bind(c, name="")
    type(c_ptr), value :: data
    real(c_double), intent(in) :: x(*), weights(*)
    real(c_double), intent(out) :: entries(*)
    type(problem), pointer :: own
    logical :: ok
    call c_f_pointer(data, own)
    ok = .true.
    call own%hessian(x(:own%variables), weights(:1 + own%constraints), &
      entries(:own%hessian_entries), ok)
    call_hessian = merge(0, 1, ok)
  end function

  recursive integer(c_int32_t) function call_progress(data, spent, best, broken) bind(c, name="")
    type(c_ptr), value :: data
    integer(c_int64_t), value :: spent
    real(c_double), value :: best, broken
    type(problem), pointer :: own
    call c_f_pointer(data, own)
    call_progress = merge(0, 1, own%progress(spent, best, broken))
  end function

  ! A list that is shorter than its partner is filled up with an index that is refused.
  pure function from_zero(indices, partner)
    integer, intent(in) :: indices(:), partner
    integer(c_size_t), allocatable :: from_zero(:)
    allocate (from_zero(max(size(indices), partner)), source=-1_c_size_t)
    from_zero(:size(indices)) = indices - 1
  end function

  pure function to_c(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: to_c
    to_c = trim(text)//c_null_char
  end function

  subroutine from_c(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(address, letters, [c_length(address)])
    allocate (character(size(letters)) :: text)
    if (size(letters) > 0) text = transfer(letters, text)
  end subroutine

  pure logical function is_set(switch)
    logical, intent(in), optional :: switch
    is_set = .false.
    if (present(switch)) is_set = switch
  end function

  pure real(c_double) function from_bits(bits)
    integer(c_int64_t), intent(in) :: bits
    from_bits = transfer(bits, from_bits)
  end function

  real(c_double) function or_nan(number)
    real(c_double), intent(in), optional :: number
    or_nan = from_bits(nan_bits)
    if (present(number)) or_nan = number
  end function

end module
