"""The methods. Each file opens with the identities that it computes, and why they hold."""
