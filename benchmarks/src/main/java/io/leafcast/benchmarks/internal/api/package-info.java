/** Times a model from {@code train} through the public Java API. */
@NullMarked
package io.leafcast.benchmarks.internal.api;

import org.jspecify.annotations.NullMarked;
