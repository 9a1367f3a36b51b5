/** Turns a row's values into the features that the trees and the linear layer read. */
@NullMarked
package io.leafcast.model.internal.features;

import org.jspecify.annotations.NullMarked;
