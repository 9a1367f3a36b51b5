/** The commands: each parses its options, calls the library and prints. */
@NullMarked
package io.leafcast.cli.internal;

import org.jspecify.annotations.NullMarked;
