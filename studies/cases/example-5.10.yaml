description: "Example 5.10: a stand-in of the same size, 48 roads and 25 junctions"
# The paper shows its layout only in a figure. This is a one-way grid, eastwards (roads 1-20) and
# northwards (21-40), with four entries (41-44) and four exits (45-48).
model: {gamma: 1, v_ref: 0.9}
end_time: 0.25
roads:
  - {id: 1, domain: [0, 1], cells: 150, initial: &red {rho: "0.1*(1 + x*cos(25*pi*x)) + 1e-10", w: 0.5}}
  - id: 2
    domain: [0, 1]
    cells: 150
    initial: &green
      - {until: 0.1, rho: 1.0e-10, w: 0.5}
      - {until: 0.9, rho: 0.1, w: 0.5}
      - {rho: 1.0e-10, w: 0.5}
  - {id: 3, domain: [0, 1], cells: 150, initial: &black {rho: 1.0e-10, w: 0.5}}
  - {id: 4, domain: [0, 1], cells: 150, initial: &blue {rho: 0.1, w: 0.5}}
  - {id: 5, domain: [0, 1], cells: 150, initial: *green}
  - {id: 6, domain: [0, 1], cells: 150, initial: *black}
  - {id: 7, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 8, domain: [0, 1], cells: 150, initial: *red}
  - {id: 9, domain: [0, 1], cells: 150, initial: *black}
  - {id: 10, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 11, domain: [0, 1], cells: 150, initial: *red}
  - {id: 12, domain: [0, 1], cells: 150, initial: *green}
  - {id: 13, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 14, domain: [0, 1], cells: 150, initial: *red}
  - {id: 15, domain: [0, 1], cells: 150, initial: *green}
  - {id: 16, domain: [0, 1], cells: 150, initial: *black}
  - {id: 17, domain: [0, 1], cells: 150, initial: *red}
  - {id: 18, domain: [0, 1], cells: 150, initial: *green}
  - {id: 19, domain: [0, 1], cells: 150, initial: *black}
  - {id: 20, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 21, domain: [0, 1], cells: 150, initial: *green}
  - {id: 22, domain: [0, 1], cells: 150, initial: *black}
  - {id: 23, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 24, domain: [0, 1], cells: 150, initial: *red}
  - {id: 25, domain: [0, 1], cells: 150, initial: *black}
  - {id: 26, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 27, domain: [0, 1], cells: 150, initial: *red}
  - {id: 28, domain: [0, 1], cells: 150, initial: *green}
  - {id: 29, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 30, domain: [0, 1], cells: 150, initial: *red}
  - {id: 31, domain: [0, 1], cells: 150, initial: *green}
  - {id: 32, domain: [0, 1], cells: 150, initial: *black}
  - {id: 33, domain: [0, 1], cells: 150, initial: *red}
  - {id: 34, domain: [0, 1], cells: 150, initial: *green}
  - {id: 35, domain: [0, 1], cells: 150, initial: *black}
  - {id: 36, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 37, domain: [0, 1], cells: 150, initial: *green}
  - {id: 38, domain: [0, 1], cells: 150, initial: *black}
  - {id: 39, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 40, domain: [0, 1], cells: 150, initial: *red}
  - {id: 41, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 42, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 43, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 44, domain: [0, 1], cells: 150, initial: *red}
  - {id: 45, domain: [0, 1], cells: 150, initial: *blue}
  - {id: 46, domain: [0, 1], cells: 150, initial: *red}
  - {id: 47, domain: [0, 1], cells: 150, initial: *green}
  - {id: 48, domain: [0, 1], cells: 150, initial: *black}
junctions:
  - {id: A1, incoming: [41], outgoing: [1, 21], rule: hb, position: [0, 0]}
  - {id: B1, incoming: [1], outgoing: [2, 25], rule: hb, position: [1, 0]}
  - {id: C1, incoming: [2, 43], outgoing: [3, 29], rule: hb, position: [2, 0]}
  - {id: D1, incoming: [3], outgoing: [4, 33], rule: hb, position: [3, 0]}
  - {id: E1, incoming: [4], outgoing: [37, 48], rule: hb, position: [4, 0]}
  - {id: A2, incoming: [21], outgoing: [5, 22], rule: hb, position: [0, 1]}
  - {id: B2, incoming: [5, 25], outgoing: [6, 26], rule: hb, position: [1, 1]}
  - {id: C2, incoming: [6, 29], outgoing: [7, 30], rule: hb, position: [2, 1]}
  - {id: D2, incoming: [7, 33], outgoing: [8, 34], rule: hb, position: [3, 1]}
  - {id: E2, incoming: [8, 37], outgoing: [38], rule: hb, position: [4, 1]}
  - {id: A3, incoming: [22, 42], outgoing: [9, 23], rule: hb, position: [0, 2]}
  - {id: B3, incoming: [9, 26], outgoing: [10, 27], rule: hb, position: [1, 2]}
  - {id: C3, incoming: [10, 30], outgoing: [11, 31], rule: hb, position: [2, 2]}
  - {id: D3, incoming: [11, 34], outgoing: [12, 35], rule: hb, position: [3, 2]}
  - {id: E3, incoming: [12, 38], outgoing: [39, 46], rule: hb, position: [4, 2]}
  - {id: A4, incoming: [23], outgoing: [13, 24], rule: hb, position: [0, 3]}
  - {id: B4, incoming: [13, 27], outgoing: [14, 28], rule: hb, position: [1, 3]}
  - {id: C4, incoming: [14, 31], outgoing: [15, 32], rule: hb, position: [2, 3]}
  - {id: D4, incoming: [15, 35], outgoing: [16, 36], rule: hb, position: [3, 3]}
  - {id: E4, incoming: [16, 39], outgoing: [40], rule: hb, position: [4, 3]}
  - {id: A5, incoming: [24, 44], outgoing: [17], rule: hb, position: [0, 4]}
  - {id: B5, incoming: [17, 28], outgoing: [18], rule: hb, position: [1, 4]}
  - {id: C5, incoming: [18, 32], outgoing: [19, 47], rule: hb, position: [2, 4]}
  - {id: D5, incoming: [19, 36], outgoing: [20], rule: hb, position: [3, 4]}
  - {id: E5, incoming: [20, 40], outgoing: [45], rule: hb, position: [4, 4]}
