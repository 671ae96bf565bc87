description: "Example 5.8: three roads merge"
model: {gamma: 0, v_ref: 0.9}
end_time: 0.08
roads:
  - {id: 1, domain: [0, 1], cells: 150, initial: {rho: 0.02, w: 0}}
  - id: 2
    domain: [0, 1]
    cells: 150
    initial: &platoons
      - {until: 0.1, rho: 0.005, w: 0}
      - {until: 0.4, rho: 0.01, w: 0}
      - {until: 0.7, rho: 0.02, w: 0}
      - {rho: 0.01, w: 0}
  - {id: 3, domain: [0, 1], cells: 150, initial: *platoons}
  - {id: 4, domain: [0, 1], cells: 150, initial: *platoons}
junctions:
  - {id: A, incoming: [2, 3, 4], outgoing: [1], rule: hb}
