! A program with the habits of old engineering codes. It is built with OpenMP and with traps.
!   legacy-code HABIT WORKERS
module habits
  use ravine
  implicit none
  integer, parameter :: dp = ravine_real, table = 10, diary = 11, scratch = 12, rows = 3000
  character(20) :: habit
contains
  ! Whatever the habit, the minimum is 1, at x = 2.
  subroutine model(x, values, ok, jacobian)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: values(:)
    logical, intent(inout) :: ok
    real(dp), intent(out), optional :: jacobian(:, :)
    real(dp) :: least, place, entry
    integer :: i
    ok = .not. present(jacobian)
    least = 1
    place = x(1)
    select case (habit)
    case ("files")
      rewind (scratch)
      write (scratch, *) place
      rewind (table)
      least = 0
      do i = 1, rows
        read (table, *) entry
        least = least + entry/(rows*(rows + 1)/2)
      end do
      rewind (scratch)
      read (scratch, *) place
    case ("openmp")
      least = team_size()/3.0_dp
    case ("output", "within-print")
      if (habit == "output") print "(a)", "a call"
      write (diary, "(a)") "a call"
    case ("divide")
      if (x(1) > 3) least = 1/(place - x(1))
    case ("stop")
      if (x(1) > 4.6_dp) stop 3
    case ("always-stop")
      stop
    end select
    values = least + (place - 2)**2
  end subroutine

  integer function team_size()
    integer :: members
    members = 0
    !$omp parallel num_threads(3) reduction(+:members)
    members = members + 1
    !$omp end parallel
    team_size = members
  end function
end module

program legacy_code
  use habits
  implicit none
  type(ravine_solver) :: solver
  character(20) :: workers
  integer :: i
  call get_command_argument(1, habit)
  call get_command_argument(2, workers)
  if (habit == "chdir") call chdir("/")
  if (habit == "openmp") i = team_size()
  if (habit == "files") then
    open (table, file="table.txt")
    write (table, *) 1
    do i = 2, rows
      write (table, *) i
    end do
    open (scratch, status="scratch")
  end if
  if (habit == "output" .or. habit == "within-print") then
    open (diary, file="diary.txt")
    write (diary, "(a)") "before"
  end if

  call solver%create()
  call solver%add_variable("x", lower=0.0_dp, upper=5.0_dp)
  call solver%set_function(model)
  call solver%set("workers", workers)
  call solver%set_pipeline("[random-search: {samples: 16}, bfgs]")
  if (habit == "within-print") then
    print *, solver%run()
  else if (.not. solver%run()) then
    error stop
  end if
  if (solver%cost() > 0 .or. solver%message() /= "") print "(a)", solver%json()
  if (habit == "output") write (diary, "(a)") "after"
  call solver%destroy()
end program
