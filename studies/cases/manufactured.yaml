description: "A made-up smooth solution on an open road, with a formula law and relaxation; see `arz source`"
model:
  pressure: "rho + rho^2"
  relaxation: {time: 0.5, speed: "1 - rho"}
end_time: 0.5
roads:
  - id: main
    domain: [0, 1]
    cells: 40
    exact: {rho: "0.5 + 0.1*sin(2*pi*x - 3*t)", v: "0.4 + 0.1*cos(3*x + 2*t)"}
    manufactured: true
