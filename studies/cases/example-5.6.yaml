description: "Example 5.6: one road divides into three, with near vacuum"
# The paper runs it with gamma = 0 and 2.
model: {gamma: 2, v_ref: 0.9}
end_time: 0.1
roads:
  - {id: 1, domain: [0, 1], cells: 150, initial: {rho: 0.1, w: 0.5}}
  - id: 2
    domain: [0, 1]
    cells: 150
    initial:
      - {until: 0.2, rho: 0.1, w: 0.5}
      - {until: 0.4, rho: 1.0e-10, w: 0.5}
      - {until: 0.6, rho: 0.1, w: 0.5}
      - {until: 0.8, rho: 1.0e-10, w: 0.5}
      - {rho: 0.1, w: 0.5}
  - {id: 3, domain: [0, 1], cells: 150, initial: {rho: 0.1, w: 0.5}}
  - {id: 4, domain: [0, 1], cells: 150, initial: {rho: "0.05*(1 + sin(5*pi*x)) + 1e-10", w: 0.5}}
junctions:
  - {id: A, incoming: [1], outgoing: [2, 3, 4], rule: hb}
