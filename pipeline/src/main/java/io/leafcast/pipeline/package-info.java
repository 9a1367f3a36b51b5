/** Runs a whole pipeline inside your own program. */
@NullMarked
package io.leafcast.pipeline;

import org.jspecify.annotations.NullMarked;
