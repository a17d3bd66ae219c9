#!/usr/bin/perl

# Runs test/clients/Client.java. JDBC needs TCP, so it gets a server of its own,
# which lets one ordinary role in from the loopback address.
use strict;
use warnings;

use Manual qw(find_example);
use PostgreSQL::Test::Utils;
use Shop qw(start_node);
use Test::More;

my $DRIVER = '/usr/share/java/postgresql.jar';
plan skip_all => 'libpostgresql-jdbc-java or a JDK is absent'
  unless -e $DRIVER && grep { -x "$_/javac" } split /:/, $ENV{PATH};

my $node = start_node('main');
$node->safe_psql('postgres', 'CREATE ROLE keeper LOGIN; CREATE DATABASE shop OWNER keeper');
unlink $node->data_dir . '/pg_hba.conf';
$node->append_conf('pg_hba.conf', "local all all trust\nhost shop keeper 127.0.0.1/32 trust");
$node->append_conf('postgresql.conf', "listen_addresses = '127.0.0.1'");
$node->restart;

my $url = 'jdbc:postgresql://127.0.0.1:' . $node->port . '/shop?user=keeper';
my ($stdout, $stderr) = run_command([ 'java', '-cp', $DRIVER, 'test/clients/Client.java', $url ]);
my %printed = map { split /: /, $_, 2 } split /\n/, $stdout;
my %expected = (
	'registered' => '1',
	'a name, cast' => 'true false',
	'a schema, cast' => 'true false',
	'a name, as Types.OTHER' => 'true false',
	'a string with no cast' => '42883',
	'a prepared statement, after a new version' => 'true false',
	'a refused row' => '23514 orders_doc_jsonschema (root)',
	'field /id' => 'required property "id" is missing',
	'field /items/0/price' => '-1 is less than the minimum of 0');

is($stderr, '', 'the client runs');
is($printed{$_}, $expected{$_}, $_) for sort keys %expected;

my $source = PostgreSQL::Test::Utils::tempdir . '/Example.java';
my $example = find_example('clients', 'PSQLException') =~
  s/(ResultSet errors .*)/$1 while (errors.next()) System.out.println(errors.getString(1));/r;
append_to_file($source, <<"END");
import java.sql.*;
import org.postgresql.util.PSQLException;
class Example {
    public static void main(String[] arguments) throws Exception {
        Connection db = DriverManager.getConnection(arguments[0]);
        String doc = "{}";
        $example
    }
}
END
command_like([ 'java', '-cp', $DRIVER, $source, $url ],
	qr{^/id$}m, "the guide's example finds the field of a refused row");

done_testing();
