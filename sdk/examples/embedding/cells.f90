! A small fit in each cell of a mesh, with one solver and a model that carries its own data.
module straight_lines
  use ravine
  implicit none
  integer, parameter :: dp = ravine_real

  type, extends(ravine_model) :: line
    real(dp) :: times(4) = [0, 1, 2, 3], measured(4) = 0
  contains
    procedure :: evaluate
  end type
contains
  subroutine evaluate(self, x, values, ok, jacobian)
    class(line), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: values(:)
    logical, intent(inout) :: ok
    real(dp), intent(out), optional :: jacobian(:, :)
    ok = .true.
    values = x(1) + x(2)*self%times - self%measured
    if (.not. present(jacobian)) return
    jacobian(1, :) = 1
    jacobian(2, :) = self%times
  end subroutine
end module

program cells
  use straight_lines
  implicit none
  type(ravine_solver) :: solver
  type(line), target :: model
  real(dp) :: x(2) = 1, errors(2)
  integer :: cell

  call solver%create()
  call solver%add_variable("offset")
  call solver%add_variable("slope")
  call solver%set_residuals(4)
  call solver%set_flags(ravine_fit + ravine_gradients)
  call solver%set_pipeline("levenberg-marquardt")
  call solver%set_model(model)
  do cell = 1, 3
    model%measured = cell*[1, 3, 2, 5]
    call solver%set_start(x)  ! The answer in the cell before.
    if (.not. solver%run()) error stop
    x = solver%x()
    errors = solver%standard_errors()
    print "(a, f5.3, a, f5.3)", "slope ", x(2), " +- ", errors(2)
  end do
  call solver%destroy()
end program
