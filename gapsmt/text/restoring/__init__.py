"""From a derivation back to a line: kept text, capitals, quotes, spaces and markup."""
