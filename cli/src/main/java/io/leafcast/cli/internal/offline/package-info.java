/** The commands that work on files. */
@NullMarked
package io.leafcast.cli.internal.offline;

import org.jspecify.annotations.NullMarked;
