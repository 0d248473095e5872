//! The SQLite file that holds a project's pages.
