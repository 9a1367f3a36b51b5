/** Options that several commands share. */
@NullMarked
package io.leafcast.cli.internal.options;

import org.jspecify.annotations.NullMarked;
