! The can of least metal that holds 330 cm³: first with a callback, then by ask and tell.
module can_model
  use ravine, only: dp => ravine_real
  implicit none
contains
  subroutine can(x, values, ok, jacobian)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: values(:)
    logical, intent(inout) :: ok
    real(dp), intent(out), optional :: jacobian(:, :)
    real(dp), parameter :: pi = acos(-1.0_dp)
    associate (r => x(1), h => x(2))
      ok = r > 0 .and. h > 0
      values = [2*pi*r*(r + h), 330 - pi*r**2*h]
      if (present(jacobian)) then
        jacobian(:, 1) = [2*pi*(2*r + h), 2*pi*r]
        jacobian(:, 2) = [-2*pi*r*h, -pi*r**2]
      end if
    end associate
  end subroutine
end module

program least_metal
  use ravine
  use can_model
  implicit none
  type(ravine_solver) :: solver
  real(dp) :: x(2), values(2), jacobian(2, 2), area
  logical :: ok
  integer :: count, i

  call solver%create()
  call solver%add_variable("r", lower=1.0_dp, upper=20.0_dp)
  call solver%add_variable("h", lower=1.0_dp, upper=40.0_dp)
  call solver%add_constraint("holds")
  call solver%set_flags(ravine_gradients)
  call solver%set_function(can)
  call solver%set_pipeline("sqp")
  if (.not. solver%run()) then
    print "(a)", solver%error()
    error stop
  end if
  x = solver%x()
  area = solver%objective()
  print "(a, f0.3, a, f0.5)", "area ", area, " at r = ", x(1)

  do
    count = solver%ask()
    if (count == 0) exit
    do i = 1, count
      call can(solver%point(i), values, ok, jacobian)
      call solver%tell(i, values, jacobian)  ! Or solver%tell_failure(i).
    end do
  end do

  if (solver%status() /= ravine_converged .or. abs(solver%objective() - area) > 0) error stop
  print "(a)", solver%message()
  call solver%destroy()
end program
