description: "The nonlinear wave, long after it has broken into a shock"
model: {gamma: 2, v_ref: 1}
end_time: 3
roads:
  - id: main
    domain: [0, 1]
    cells: 100
    initial: {rho: "0.4 + 0.2*sin(2*pi*x)", v: "0.5 + 0.1*cos(2*pi*x)"}
    periodic: true
