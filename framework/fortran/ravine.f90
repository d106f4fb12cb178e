! Embedding Ravine in Fortran 2008, over the C API of ravine.h. It is installed as source, since
! each compiler has its own form of module file.
!
! A point's values are the objective, or else each residual or criterion; and then each constraint.
! jacobian(:, k) is the gradient of values(k). With a pattern, jacobian(k, 1) is its entry k.
! The end of ravine_c.f90 declares the forms that a program's functions take.
module ravine
  use, intrinsic :: iso_c_binding
  use ravine_c
  use ravine_callbacks
  implicit none
  private

  integer, parameter, public :: ravine_real = c_double
  integer, parameter, public :: ravine_converged = 0, ravine_target = 1, ravine_budget = 2, &
    ravine_stalled = 3, ravine_infeasible = 4, ravine_unbounded = 5, ravine_failed = 6, &
    ravine_interrupted = 7
  ! Flags, to be added together.
  integer, parameter, public :: ravine_gradients = 1, ravine_maximize = 16, &
    ravine_equations = 32, ravine_fit = 64, ravine_noisy = 256, ravine_costly = 512, &
    ravine_concurrent = 4096
  integer, parameter, public :: ravine_convex = 1, ravine_concave = 2, ravine_linear = 3
  ! As bits, because to compute them would set off a program's floating-point traps.
  integer(c_int64_t), parameter :: infinity_bits = ishft(2047_c_int64_t, 52), &
    nan_bits = ishft(4095_c_int64_t, 51)

  public :: ravine_function, ravine_hessian, ravine_progress, ravine_model, ravine_batch_model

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
    procedure :: add_criterion, set_model, set_batch_model, set_differenced
    procedure :: set_start, set_bounds, set_seed, set_out, set_reuse
    procedure :: margins, multipliers, standard_errors, output, front, is_steering
  end type

contains

  ! With a run file's path, with its text, with the folder of a run to go on with, or with none.
  subroutine create(self, file, text, folder)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in), optional :: file, text, folder
    call self%destroy()
    allocate (self%own)
    if (present(file)) then
      self%handle = c_from_file(to_c(file))
    else if (present(text)) then
      self%handle = c_from_text(to_c(text))
    else if (present(folder)) then
      self%handle = c_from_folder(to_c(folder))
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

  subroutine add_criterion(self, name, maximize, weight, scale)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: name
    logical, intent(in), optional :: maximize
    real(c_double), intent(in), optional :: weight, scale
    real(c_double) :: factor, magnitude
    factor = 1
    magnitude = 0
    if (present(weight)) factor = weight
    if (present(scale)) magnitude = scale
    self%own%criteria = self%own%criteria + 1
    self%own%goal_rows = self%own%criteria
    call c_add_criterion(self%handle, to_c(name), merge(1, 0, is_set(maximize)), factor, magnitude)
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
    self%own%model => null()
    call c_set_function(self%handle, c_funloc(call_function), c_loc(self%own))
  end subroutine

  ! The model is not copied, so it must be a `target` that lasts for as long as it is used.
  subroutine set_model(self, model)
    class(ravine_solver), intent(inout) :: self
    class(ravine_model), pointer, intent(in) :: model
    self%own%model => model
    call c_set_function(self%handle, c_funloc(call_function), c_loc(self%own))
  end subroutine

  subroutine set_batch_model(self, model)
    class(ravine_solver), intent(inout) :: self
    class(ravine_batch_model), pointer, intent(in) :: model
    self%own%batch_model => model
    call c_set_batch_function(self%handle, c_funloc(call_batch), c_loc(self%own))
  end subroutine

  ! With ravine_gradients: the slopes of values(row) are left out, and come from differences.
  subroutine set_differenced(self, row)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: row
    call c_set_differenced(self%handle, int(row - 1, c_size_t))
  end subroutine

  subroutine set_start(self, x)
    class(ravine_solver), intent(inout) :: self
    real(c_double), intent(in) :: x(:)
    call c_set_start(self%handle, x, size(x, kind=c_size_t))
  end subroutine

  subroutine set_bounds(self, lower, upper)
    class(ravine_solver), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(size(lower))
    call c_set_bounds(self%handle, lower, upper, size(lower, kind=c_size_t))
  end subroutine

  subroutine set_seed(self, seed)
    class(ravine_solver), intent(inout) :: self
    integer, intent(in) :: seed
    call c_set_seed(self%handle, int(seed, c_int64_t))
  end subroutine

  ! Keeps the run in a folder. With `resume`, it goes on with any run that is there.
  subroutine set_out(self, folder, resume)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: folder
    logical, intent(in), optional :: resume
    call c_set_out(self%handle, to_c(folder), merge(1, 0, is_set(resume)))
  end subroutine

  subroutine set_reuse(self, folder)
    class(ravine_solver), intent(inout) :: self
    character(*), intent(in) :: folder
    call c_set_reuse(self%handle, to_c(folder))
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
    x = list_of(self, c_x)
  end function

  function margins(self)
    class(ravine_solver), intent(in) :: self
    real(c_double), allocatable :: margins(:)
    margins = list_of(self, c_margins)
  end function

  function multipliers(self)
    class(ravine_solver), intent(in) :: self
    real(c_double), allocatable :: multipliers(:)
    multipliers = list_of(self, c_multipliers)
  end function

  function standard_errors(self)
    class(ravine_solver), intent(in) :: self
    real(c_double), allocatable :: standard_errors(:)
    standard_errors = list_of(self, c_standard_errors)
  end function

  real(c_double) function output(self, name)
    class(ravine_solver), intent(in) :: self
    character(*), intent(in) :: name
    output = c_output(self%handle, to_c(name))
  end function

  ! A column for each of the best trade-offs: its variables, and then its criteria.
  function front(self)
    class(ravine_solver), intent(in) :: self
    real(c_double), allocatable :: front(:, :)
    real(c_double) :: none(1)
    integer(c_size_t) :: height, design
    height = c_design(self%handle, 0_c_size_t, none, 0_c_size_t)
    allocate (front(height, c_front_size(self%handle)))
    do design = 1, size(front, 2)
      height = c_design(self%handle, design - 1, front(:, design), size(front, 1, c_size_t))
    end do
  end function

  ! False on the ranks of an MPI job that only evaluated, and have no result.
  logical function is_steering(self)
    class(ravine_solver), intent(in) :: self
    is_steering = c_is_steering(self%handle) /= 0
  end function

  function list_of(self, getter) result(numbers)
    class(ravine_solver), intent(in) :: self
    procedure(list_getter) :: getter
    real(c_double), allocatable :: numbers(:)
    real(c_double) :: none(1)
    integer(c_size_t) :: count
    count = getter(self%handle, none, 0_c_size_t)
    allocate (numbers(count))
    count = getter(self%handle, numbers, count)
  end function

  function json(self) result(text)
    class(ravine_solver), intent(in) :: self
    character(:), allocatable :: text
    call from_c(c_json(self%handle), text)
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
