/** Describes what a scorer is to do. */
@NullMarked
package io.leafcast.scorer.internal.config;

import org.jspecify.annotations.NullMarked;
