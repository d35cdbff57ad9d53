constexpr float kBaseEvidence = 0;
constexpr std::array<Term, 2> kTerms = {{{"extent.spread_information", 0, 9, 2.5, 1.2}, {"detail.mismatch", -5, 0, -2, -0.5}}};
constexpr std::array<Tree, 0> kTrees = {};
