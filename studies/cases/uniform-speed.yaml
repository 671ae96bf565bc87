description: "A smooth wave of density at one speed, so that every node lies on the bound v = v_min"
model: {gamma: 1, v_ref: 1}
end_time: 1
roads:
  - id: main
    domain: [0, 1]
    cells: 20
    periodic: true
    initial: {rho: "0.2 + 0.05*sin(2*pi*x)", v: 0.7}
    exact: {rho: "0.2 + 0.05*sin(2*pi*(x - 0.7*t))", v: 0.7}
