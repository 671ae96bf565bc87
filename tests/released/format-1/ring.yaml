description: A profile carried round a ring, with every key of the scheme
model: {gamma: 2, v_ref: 0.5, kappa: 3.5}
end_time: 0.1
output_times: [0.05]
scheme:
  variant: bp-oedg
  preset: paper
  degree: 3
  bounds: global
  cfl: 0.05
  wave_speed: lemma
  time_scheme: ssprk104
  positivity: whole
  limit: step
  first_bounds: data
  slack: relative
  coupling: flux
  margin: 1e-12
  unenforced: [v_min]
  break_at: average
  tolerance: 1e-6
  max_steps: 1e5
roads:
  - domain: [0, 1]
    cells: 16
    periodic: true
    initial: {rho: "0.4 + 0.2*sin(2*pi*x)", v: 0.5}
    exact: {rho: "0.4 + 0.2*sin(2*pi*(x - 0.5*t))", v: 0.5}
