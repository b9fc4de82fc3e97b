ALTER TABLE workspaces ADD COLUMN move_state TEXT;
