/** Runs the online learner, and decides when it releases. */
@NullMarked
package io.leafcast.learner.internal;

import org.jspecify.annotations.NullMarked;
