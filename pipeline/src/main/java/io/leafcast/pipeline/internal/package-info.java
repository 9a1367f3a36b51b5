/** The stages of a pipeline in one process. */
@NullMarked
package io.leafcast.pipeline.internal;

import org.jspecify.annotations.NullMarked;
