! The functions of ravine.h, as the module `ravine` calls them.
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
  end interface
  procedure(maker), bind(c, name="ravine_create_from_file") :: c_from_file
  procedure(maker), bind(c, name="ravine_create_from_text") :: c_from_text
  procedure(action), bind(c, name="ravine_destroy") :: c_destroy
  procedure(action), bind(c, name="ravine_cancel") :: c_cancel
  procedure(text_setter), bind(c, name="ravine_set_pipeline") :: c_set_pipeline
  procedure(text_setter), bind(c, name="ravine_add_plugin_path") :: c_add_plugin_path
  procedure(range_adder), bind(c, name="ravine_add_variable") :: c_add_variable
  procedure(range_adder), bind(c, name="ravine_add_integer") :: c_add_integer
  procedure(callback_setter), bind(c, name="ravine_set_function") :: c_set_function
  procedure(callback_setter), bind(c, name="ravine_set_progress") :: c_set_progress
  procedure(text_getter), bind(c, name="ravine_error") :: c_error
  procedure(text_getter), bind(c, name="ravine_result_message") :: c_message
  procedure(text_getter), bind(c, name="ravine_result_json") :: c_json
  procedure(real_getter), bind(c, name="ravine_result_objective") :: c_objective
  procedure(real_getter), bind(c, name="ravine_result_violation") :: c_violation
  procedure(code_getter), bind(c, name="ravine_run") :: c_run
  procedure(code_getter), bind(c, name="ravine_result_status") :: c_status

  interface
    type(c_ptr) function c_create() bind(c, name="ravine_create")
      import
    end function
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
    integer(c_size_t) function c_x(solver, x, room) bind(c, name="ravine_result_x")
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out) :: x(*)
      integer(c_size_t), value :: room
    end function
    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface
end module
