description: The made-up traffic from which the synthetic detector files were sampled
model: {gamma: 0, v_ref: 10}
end_time: 300
scheme: {variant: godunov}
roads:
  - domain: [0, 500]
    cells: 1000
    initial: {rho: 0.1, v: 14}
    left: {rho: "0.1 + 0.02*sin(2*pi*t/70)", v: 14}
    right: {rho: 0.3, v: "14 - 12.5*exp(-((t - 110)/70)^2)"}
probes: [{id: upstream, x: 0}, {id: midpoint, x: 250}, {id: downstream, x: 500}]
