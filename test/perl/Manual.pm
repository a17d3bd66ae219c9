
# Gives a test the manual's own examples, so that the two cannot drift.
package Manual;

use strict;
use warnings;

use Carp qw(croak);
use Exporter 'import';
use PostgreSQL::Test::Utils;

our @EXPORT_OK = qw(find_example);

# The one block of a guide that has these words in it.
sub find_example
{
	my ($guide, $words) = @_;
	my @blocks = slurp_file("doc/guides/$guide.md") =~ /^```\w+\n(.*?)^```$/gms;
	my @found = grep { index($_, $words) >= 0 } @blocks;

	croak scalar(@found) . " examples of $guide have \"$words\"" if @found != 1;
	return $found[0];
}

1;
