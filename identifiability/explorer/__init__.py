"""The page of `explore`: `page/` asks, `answers` replies, and `server` carries the two."""
