! The side of the module `ravine` that faces C: first the functions of ravine.h, then the callbacks.
module ravine_c
  use, intrinsic :: iso_c_binding
  implicit none

  ! The signatures that several functions of ravine.h share.
  abstract interface
    type(c_ptr) function maker(text) bind(c)
      import
      character(kind=c_char), intent(in) :: text(*)
    end function
    subroutine action(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine
    subroutine text_setter(solver, text) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: text(*)
    end subroutine
    subroutine range_adder(solver, name, lower, upper, start) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower, upper, start
    end subroutine
    subroutine callback_setter(solver, callback, data) bind(c)
      import
      type(c_ptr), value :: solver, data
      type(c_funptr), value :: callback
    end subroutine
    type(c_ptr) function text_getter(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function
    real(c_double) function real_getter(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function
    integer(c_int32_t) function code_getter(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function
    integer(c_size_t) function list_getter(solver, numbers, room) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out) :: numbers(*)
      integer(c_size_t), value :: room
    end function
    subroutine count_setter(solver, count) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: count
    end subroutine
    integer(c_size_t) function count_getter(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function
  end interface
  procedure(maker), bind(c, name="ravine_create_from_folder") :: c_from_folder
  procedure(maker), bind(c, name="ravine_create_from_file") :: c_from_file
  procedure(maker), bind(c, name="ravine_create_from_text") :: c_from_text
  procedure(action), bind(c, name="ravine_destroy") :: c_destroy
  procedure(action), bind(c, name="ravine_cancel") :: c_cancel
  procedure(text_setter), bind(c, name="ravine_set_pipeline") :: c_set_pipeline
  procedure(text_setter), bind(c, name="ravine_add_plugin_path") :: c_add_plugin_path
  procedure(range_adder), bind(c, name="ravine_add_variable") :: c_add_variable
  procedure(range_adder), bind(c, name="ravine_add_integer") :: c_add_integer
  procedure(callback_setter), bind(c, name="ravine_set_progress") :: c_set_progress
  procedure(text_getter), bind(c, name="ravine_error") :: c_error
  procedure(text_getter), bind(c, name="ravine_result_message") :: c_message
  procedure(text_getter), bind(c, name="ravine_result_json") :: c_json
  procedure(real_getter), bind(c, name="ravine_result_objective") :: c_objective
  procedure(real_getter), bind(c, name="ravine_result_violation") :: c_violation
  procedure(code_getter), bind(c, name="ravine_run") :: c_run
  procedure(code_getter), bind(c, name="ravine_result_status") :: c_status
  procedure(code_getter), bind(c, name="ravine_result_is_steering") :: c_is_steering
  procedure(text_setter), bind(c, name="ravine_set_reuse") :: c_set_reuse
  procedure(callback_setter), bind(c, name="ravine_set_batch_function") :: c_set_batch_function
  procedure(list_getter), bind(c, name="ravine_result_x") :: c_x
  procedure(list_getter), bind(c, name="ravine_result_margins") :: c_margins
  procedure(list_getter), bind(c, name="ravine_result_multipliers") :: c_multipliers
  procedure(list_getter), bind(c, name="ravine_result_standard_errors") :: c_standard_errors
  procedure(count_setter), bind(c, name="ravine_set_differenced") :: c_set_differenced
  procedure(count_getter), bind(c, name="ravine_result_front_size") :: c_front_size

  interface
    type(c_ptr) function c_create() bind(c, name="ravine_create")
      import
    end function
    ! Spelled out, because gfortran forgets `value` at a second call of those above.
    subroutine c_set_function(solver, callback, data) bind(c, name="ravine_set_function")
      import
      type(c_ptr), value :: solver, data
      type(c_funptr), value :: callback
    end subroutine
    subroutine c_add_catalogue(solver, name, values, count, start) &
        bind(c, name="ravine_add_catalogue")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: count
      real(c_double), value :: start
    end subroutine
    subroutine c_add_constraint(solver, name, kind) bind(c, name="ravine_add_constraint")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: kind
    end subroutine
    subroutine c_set_residuals(solver, count) bind(c, name="ravine_set_residuals")
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: count
    end subroutine
    subroutine c_set_flags(solver, flags) bind(c, name="ravine_set_flags")
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: flags
    end subroutine
    subroutine c_set_jacobian_pattern(solver, count, rows, columns) &
        bind(c, name="ravine_set_jacobian_pattern")
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: count
      integer(c_size_t), intent(in) :: rows(*), columns(*)
    end subroutine
    subroutine c_set_hessian_pattern(solver, count, rows, columns, callback, data) &
        bind(c, name="ravine_set_hessian_pattern")
      import
      type(c_ptr), value :: solver, data
      integer(c_size_t), value :: count
      integer(c_size_t), intent(in) :: rows(*), columns(*)
      type(c_funptr), value :: callback
    end subroutine
    subroutine c_set_form(solver, row, form) bind(c, name="ravine_set_form")
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: row
      integer(c_int32_t), value :: form
    end subroutine
    subroutine c_set(solver, key, text) bind(c, name="ravine_set")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*), text(*)
    end subroutine
    integer(c_size_t) function c_ask(solver) bind(c, name="ravine_ask")
      import
      type(c_ptr), value :: solver
    end function
    type(c_ptr) function c_point(solver, point) bind(c, name="ravine_point")
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: point
    end function
    integer(c_int32_t) function c_wants(solver, point) bind(c, name="ravine_wants_jacobian")
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: point
    end function
    integer(c_int32_t) function c_tell(solver, point, values, jacobian) bind(c, name="ravine_tell")
      import
      type(c_ptr), value :: solver, values, jacobian
      integer(c_size_t), value :: point
    end function
    integer(c_int64_t) function c_cost(solver) bind(c, name="ravine_result_cost")
      import
      type(c_ptr), value :: solver
    end function
    subroutine c_add_criterion(solver, name, maximize, weight, scale) &
        bind(c, name="ravine_add_criterion")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: maximize
      real(c_double), value :: weight, scale
    end subroutine
    subroutine c_set_start(solver, x, count) bind(c, name="ravine_set_start")
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: x(*)
      integer(c_size_t), value :: count
    end subroutine
    subroutine c_set_bounds(solver, lower, upper, count) bind(c, name="ravine_set_bounds")
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: lower(*), upper(*)
      integer(c_size_t), value :: count
    end subroutine
    subroutine c_set_seed(solver, seed) bind(c, name="ravine_set_seed")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: seed
    end subroutine
    subroutine c_set_out(solver, folder, resumes) bind(c, name="ravine_set_out")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: folder(*)
      integer(c_int32_t), value :: resumes
    end subroutine
    real(c_double) function c_output(solver, name) bind(c, name="ravine_result_output")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_size_t) function c_design(solver, design, numbers, room) &
        bind(c, name="ravine_result_design")
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: design, room
      real(c_double), intent(out) :: numbers(*)
    end function
    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface
end module

! The forms of a program's functions, and the C functions that call them.
module ravine_callbacks
  use, intrinsic :: iso_c_binding
  implicit none

  ! A function with data of its own. Extend it, and bind `evaluate`.
  type, abstract :: ravine_model
  contains
    procedure(model_function), deferred :: evaluate
  end type
  ! The same for many points at once.
  type, abstract :: ravine_batch_model
  contains
    procedure(batch_function), deferred :: evaluate
  end type

  abstract interface
    subroutine model_function(self, x, values, ok, jacobian)
      import :: c_double, ravine_model
      class(ravine_model), intent(inout) :: self
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: values(:)
      logical, intent(inout) :: ok
      real(c_double), intent(out), optional :: jacobian(:, :)
    end subroutine
    ! The last index of each array is the point.
    subroutine batch_function(self, x, values, ok, jacobian)
      import :: c_double, ravine_batch_model
      class(ravine_batch_model), intent(inout) :: self
      real(c_double), intent(in) :: x(:, :)
      real(c_double), intent(out) :: values(:, :)
      logical, intent(inout) :: ok(:)
      real(c_double), intent(out), optional :: jacobian(:, :, :)
    end subroutine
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

  ! What the callbacks need. It is on the heap, so that its address outlives any copy of a solver.
  type :: problem
    integer :: variables = 0, goal_rows = 1, criteria = 0, constraints = 0
    integer :: jacobian_entries = -1, hessian_entries = 0  ! -1: the Jacobian has no pattern.
    procedure(ravine_hessian), pointer, nopass :: hessian => null()
    procedure(ravine_function), pointer, nopass :: evaluate => null()
    procedure(ravine_progress), pointer, nopass :: progress => null()
    class(ravine_model), pointer :: model => null()
    class(ravine_batch_model), pointer :: batch_model => null()
  end type

contains

  recursive integer(c_int32_t) function call_function(data, x, values, jacobian) bind(c, name="")
    type(c_ptr), value :: data, jacobian
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(out) :: values(*)
    type(problem), pointer :: own
    real(c_double), pointer :: slopes(:, :)
    logical :: ok
    integer :: rows
    call c_f_pointer(data, own)
    rows = own%goal_rows + own%constraints
    slopes => null()  ! Passed so, it is not present.
    if (c_associated(jacobian)) call c_f_pointer(jacobian, slopes, jacobian_extents(own))
    ok = .true.
    if (associated(own%model)) then
      call own%model%evaluate(x(:own%variables), values(:rows), ok, slopes)
    else
      call own%evaluate(x(:own%variables), values(:rows), ok, slopes)
    end if
    call_function = merge(0, 1, ok)
  end function

  recursive integer(c_int32_t) function call_batch(data, count, x, values, jacobians, failed) &
      bind(c, name="")
    type(c_ptr), value :: data, x, values, jacobians
    integer(c_size_t), value :: count
    integer(c_int32_t), intent(inout) :: failed(count)
    type(problem), pointer :: own
    real(c_double), pointer :: points(:, :), rows(:, :), slopes(:, :, :)
    logical :: ok(count)
    call c_f_pointer(data, own)
    call c_f_pointer(x, points, [own%variables, int(count)])
    call c_f_pointer(values, rows, [own%goal_rows + own%constraints, int(count)])
    slopes => null()
    if (c_associated(jacobians)) &
      call c_f_pointer(jacobians, slopes, [jacobian_extents(own), int(count)])
    ok = .true.
    call own%batch_model%evaluate(points, rows, ok, slopes)
    failed = merge(0, 1, ok)
    call_batch = 0
  end function

  pure function jacobian_extents(own) result(extents)
    type(problem), intent(in) :: own
    integer :: extents(2)
    extents = [own%variables, own%goal_rows + own%constraints]
    if (own%jacobian_entries >= 0) extents = [own%jacobian_entries, 1]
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

end module
