"""What users name: representations. They know their summands and hand out modules."""
