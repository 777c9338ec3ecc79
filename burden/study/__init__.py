"""study.toml: validated settings, their variants, and the parameters that can vary."""
