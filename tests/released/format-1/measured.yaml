model: {gamma: 0, v_ref: 0.4}
end_time: 0.4
roads:
  - {domain: [0, 1], cells: 16, initial: {file: start.csv}, left: {file: inflow.csv}}
probes:
  - {x: 0.25, file: seen.csv}
