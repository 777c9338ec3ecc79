"""Workloads, each timed beside its baseline in the same run. See docs/performance.md."""
