description: A queue enters from downstream, driven by synthetic detector data (metres and seconds)
model: {gamma: 0, v_ref: 10}
end_time: 300
roads:
  - domain: [0, 500]
    cells: 50
    initial: {rho: 0.1, v: 14}
    left: {file: upstream.csv}
    right: {file: downstream.csv}
probes:
  - {id: midpoint, x: 250, file: midpoint.csv}
