/** History features for a program that sees its events in order. */
@NullMarked
package io.leafcast.history;

import org.jspecify.annotations.NullMarked;
