description: "Example 5.1: a smooth profile that touches vacuum, carried round a ring"
# The paper says [0, 1], where the profile is not periodic. Its N cells are 2N here.
model: {gamma: 2, v_ref: 0.01}
end_time: 0.05
roads:
  - id: main
    domain: [0, 2]
    cells: 160
    initial: {rho: "0.05*(1 + cos(pi*x)) + 1e-8", v: 0.15}
    periodic: true
    exact: {rho: "0.05*(1 + cos(pi*(x - 0.15*t))) + 1e-8", v: 0.15}
