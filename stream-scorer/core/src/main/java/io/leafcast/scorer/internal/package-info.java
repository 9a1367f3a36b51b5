/** The scorer's work on one event, and what every engine needs around it. */
@NullMarked
package io.leafcast.scorer.internal;

import org.jspecify.annotations.NullMarked;
