\echo Use "ALTER EXTENSION jsonschema UPDATE TO '1.2'" to load this file. \quit

-- Each new function is granted to PUBLIC, whatever ALTER DEFAULT PRIVILEGES
-- says, and checks its caller's own rights.

--
-- Maps and pins
--

--
-- Changes between versions
--

--
-- A column's schema
--

--
-- Export
--

--
-- Views
--
