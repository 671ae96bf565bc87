description: "One lap of a jamiton: an exact travelling jam, under a pressure that is infinite at ρ = 1"
model:
  pressure: "8*sqrt(rho/(1 - rho))"
  rho_max: 1
  relaxation: {time: 3, speed: "20*(1 - rho)"}
# The ring's length over the wave's speed.
end_time: 3.1004716434
roads:
  - id: main
    cells: 200
    initial: {jamiton: {sonic: 0.3, lowest: 0.22}}
