"""Problems with several objectives that nothing is tuned on, and other optimizers' fronts on them."""
