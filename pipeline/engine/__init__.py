"""Jobs, which of them are stale, and where their batches are computed. It knows nothing of labs."""
