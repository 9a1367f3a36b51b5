/** The entry point of the {@code leafcast} command. */
@NullMarked
package io.leafcast.cli.internal;

import org.jspecify.annotations.NullMarked;
