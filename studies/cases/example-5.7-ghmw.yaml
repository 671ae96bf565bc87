description: "Example 5.7: two roads merge under the GHMW rule"
# The paper gives no v_ref. Above 2/3 a velocity would be negative.
model: {gamma: 2, v_ref: 0.5}
end_time: 0.1
roads:
  - {id: 1, domain: [0, 1], cells: 150, initial: {rho: 2, y: 12}}
  - {id: 2, domain: [0, 1], cells: 150, initial: {rho: 4, y: 24}}
  - {id: 3, domain: [0, 1], cells: 150, initial: {rho: 6, y: 72}}
junctions:
  - {id: A, incoming: [2, 3], outgoing: [1], rule: ghmw}
