/** Writes examples to a file for retraining. */
@NullMarked
package io.leafcast.learner.internal.examples;

import org.jspecify.annotations.NullMarked;
