/** The exceptions that every Leafcast module throws. */
@NullMarked
package io.leafcast;

import org.jspecify.annotations.NullMarked;
