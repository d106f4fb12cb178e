# Which boilers to build, and which to fire in each season, for the least yearly cost. A boiler that
# is fired cannot run below a third of its rating, and burns more for each tonne as its load rises.
# The house must still meet the winter's load with any one boiler out. Steam is in t/h and costs are
# in thousands a year.
problem:
  name: boiler house
  variables:
    built: {size: 5, type: binary}
    fired: {size: [5, 3], type: binary}
    steam: {size: [5, 3], lower: 0}
  constants:
    rating: [8, 12, 20, 20, 35]
    capital: [46, 60, 88, 97, 135]
    standby: [14, 19, 30, 22, 44]
    fuel: [21.5, 20.8, 20.1, 19.2, 19.0]
    stack_loss: [0.30, 0.19, 0.12, 0.10, 0.06]
    demand: [38, 24, 6]
    share_of_year: [0.3, 0.45, 0.25]
  let:
    running[b = 1..5, s = 1..3]: standby[b]*fired[b, s] + fuel[b]*steam[b, s] + stack_loss[b]*steam[b, s]^2
  minimize: sum(b = 1..5, capital[b]*built[b] + sum(s = 1..3, share_of_year[s]*running[b, s]))
  subject_to:
    load[s = 1..3]: sum(b = 1..5, steam[b, s]) == demand[s]
    exists[b = 1..5, s = 1..3]: fired[b, s] <= built[b]
    turndown[b = 1..5, s = 1..3]: rating[b]/3*fired[b, s] <= steam[b, s] <= rating[b]*fired[b, s]
    reserve[out = 1..5]: sum(b = 1..5, rating[b]*built[b]) - rating[out]*built[out] >= demand[1]
