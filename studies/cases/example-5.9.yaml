description: "Example 5.9: seven roads and three junctions (layout inferred from the text)"
model: {gamma: 2, v_ref: 0.9}
end_time: 0.25
roads:
  - {id: 1, domain: [0, 1], cells: 150, initial: {rho: 0.1, w: 0.5}}
  - {id: 2, domain: [0, 1], cells: 150, initial: {rho: 0.1, w: 0.5}}
  - id: 3
    domain: [0, 1]
    cells: 150
    initial: &ripples
      - {until: 0.1, rho: "0.18 + 1e-10", w: 0.5}
      - {rho: "0.1*(0.9 + (1 - x)*cos(25*pi*(x - 0.1)/0.9)) + 1e-10", w: 0.5}
  - {id: 4, domain: [0, 1], cells: 150, initial: {rho: "0.1*(1 + x*cos(25*pi*x)) + 1e-10", w: 0.5}}
  - {id: 5, domain: [0, 1], cells: 150, initial: *ripples}
  - {id: 6, domain: [0, 1], cells: 150, initial: {rho: 0.1, w: 0.5}}
  - {id: 7, domain: [0, 1], cells: 150, initial: {rho: 1.0e-10, w: 0.5}}
junctions:
  - {id: A, incoming: [2, 4], outgoing: [1, 3], rule: ghmw, position: [0, 0]}
  - {id: B, incoming: [3, 6], outgoing: [5], rule: ghmw, position: [1, 0]}
  - {id: C, incoming: [5], outgoing: [4, 7], rule: ghmw, position: [0.5, 0.87]}
