\echo Use "CREATE EXTENSION jsonschema" to load this file. \quit
