description: "Example 5.5: one road divides into two"
model: {gamma: 1, v_ref: 1}
end_time: 0.25
roads:
  - {id: 1, domain: [0, 1], cells: 300, initial: {rho: 0.1, w: 1}}
  - id: 2
    domain: [0, 1]
    cells: 300
    initial:
      - {until: 0.2, rho: 0.1, w: 1}
      - {until: 0.4, rho: 0.2, w: 1}
      - {until: 0.6, rho: 0.1, w: 1}
      - {until: 0.8, rho: 0.2, w: 1}
      - {rho: 0.1, w: 1}
  - {id: 3, domain: [0, 1], cells: 300, initial: {rho: 0.1, w: 1}}
junctions:
  - {id: A, incoming: [1], outgoing: [2, 3], rule: ghmw}
