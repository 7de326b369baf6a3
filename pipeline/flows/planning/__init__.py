"""Which results there should be, and what each depends on: one module a group of stages."""
