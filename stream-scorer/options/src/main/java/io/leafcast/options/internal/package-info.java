/** The options that the command and the Flink job jar share. */
@NullMarked
package io.leafcast.options.internal;

import org.jspecify.annotations.NullMarked;
