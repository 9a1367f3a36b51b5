/** Lays out the help pages, and gives hints for likely slips on the command line. */
@NullMarked
package io.leafcast.cli.internal.help;

import org.jspecify.annotations.NullMarked;
