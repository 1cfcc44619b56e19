"""The browser's side of the gateway: a login page, seats over websockets, and downloads."""
