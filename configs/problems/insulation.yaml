# One variable: the thickness of lagging at which a steam pipe costs least over its life.
#
# Heat flows through the lagging, with resistance ln(outer/inner)/(2πk), and then into the air.
# Thicker lagging saves ever less of it, and takes ever more material.
problem:
  name: insulation
  variables:
    thickness: [0, 0.5]             # m
  constants:
    radius: 0.05                    # m
    excess: 150                     # K above the air
    conductivity: 0.045             # W/(m K)
    film: 10                        # W/(m² K)
    heat_price: 3                   # for one W, over the pipe's life
    lagging_price: 900              # for one m³
  let:
    outer: radius + thickness
    resistance: log(outer/radius)/(2*pi*conductivity) + 1/(2*pi*outer*film)
  minimize: heat_price*excess/resistance + lagging_price*pi*(outer^2 - radius^2)   # per metre

pipeline: brent
