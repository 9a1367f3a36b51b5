/** A real broker and fixed models for your own tests. */
@NullMarked
package io.leafcast.testkit;

import org.jspecify.annotations.NullMarked;
