- id: reltest-dsl-check
  name: Check reliability test plans
  entry: reltest-dsl check
  language: python
  files: \.relplan$
  # The command spreads a large batch over the cores itself.
  require_serial: true
- id: reltest-dsl-fmt
  name: Format reliability test plans
  entry: reltest-dsl fmt
  language: python
  files: \.relplan$
