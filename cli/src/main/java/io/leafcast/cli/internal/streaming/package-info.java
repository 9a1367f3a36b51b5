/** The commands that read or write streams. */
@NullMarked
package io.leafcast.cli.internal.streaming;

import org.jspecify.annotations.NullMarked;
