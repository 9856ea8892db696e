"""Where the events have too many times to eliminate: those that no good plan can have are sifted out first."""
