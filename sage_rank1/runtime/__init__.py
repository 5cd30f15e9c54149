"""What every layer shares: options, limits, progress, threads and the cache."""
