-- A preview no longer asks which encoding a file has. The question was always the first in its list.
UPDATE imports SET preview = replace(preview, '"questions":["Encoding",', '"questions":[');
UPDATE imports SET preview = replace(preview, '"questions":["Encoding"]', '"questions":[]');
