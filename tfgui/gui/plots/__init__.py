"""Drawing maps, sections and traces, and the records from which a feature is made."""
