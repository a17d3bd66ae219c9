\echo Use "ALTER EXTENSION jsonschema UPDATE TO '1.1'" to load this file. \quit
