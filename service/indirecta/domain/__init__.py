"""The plain records, errors and messages that the other packages pass around."""
