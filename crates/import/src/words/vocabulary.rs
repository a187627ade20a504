//! The words of headers. Phrases are in lower case, with single spaces for punctuation.

use super::Word::{self, *};
use crate::Unit;

/// Stems that keep their meaning within a longer word, in languages that compound or inflect.
pub const STEMS: &[(Word, &str)] = &[
    (Spacing, "spantabst|spantafst"),
    (Station, "spant|шпангоут"),
    (Waterline, "wasserlini|waterlijn|ватерлини"),
    (Buttock, "батокс"),
    (Deck, "hauptdeck|oberdeck|backdeck|poopdeck|hoofddek|bovendek|палуб"),
    (HalfBreadth, "breite|breedte|полуширот"),
    (Height, "höhe|hoogte|высот"),
];

/// The names of feet and inches in other languages than English.
pub const IMPERIAL: &[(Unit, &str)] = &[
    (Unit::Foot, "pés|pies|pieds|fuß|fuss|voet|voeten|piedi|футы|футах|фут"),
    (Unit::Inch, "polegadas|pulgadas|pouces|zoll|duim|duimen|pollici|дюймы|дюймах"),
];

/// Each word with its phrases, parted by `|`. Where phrases overlap, the longest wins.
pub const VOCABULARY: &[(Word, &str)] = &[
    (
        Station,
        "station|stations|st|sta|stn|stat|sec|sect|section|sections|ord|ordinate|ordinates|mould|mold|spant|spanten|couple|couples|cuaderna|seccion|sección|estacion|estación|baliza|ordinata|posta|gading|站号|站號|站|站位|横剖线|스테이션|단면|ステーション|шп|шпангоут|шпангоуты|balizas|caverna|cavernas|estação|estacao|seção|secção|secao|cuadernas|secciones|estaciones|sezione|sezioni|spt|ordinaat|ordinaten|ordenada|ordenadas|теоретический шпангоут|オーディネート|横断面|ｽﾃｰｼｮﾝ|s s|ss|cuad|sez|cple",
    ),
    (Frame, "frame|frames|fr|frm|肋位|肋号|肋骨|프레임|늑골|フレーム|bauspant"),
    (
        Waterline,
        "wl|w l|wls|waterline|waterlines|water line|water lines|waterplane|waterplanes|level|wasserlinie|waterlijn|vl|ligne d eau|linea de agua|línea de agua|garis air|su hattı|水线|水線|수선|워터라인|вл|ватерлиния|ватерлинии|linha d água|linha d agua|linhas d água|linhas d agua|linha de água|linha de agua|lineas de agua|líneas de agua|lignes d eau|flottaison|flotación|flotacion|flotaciones|wasserlinien|waterlijnen|linea d acqua|linee d acqua|ウォーターライン|ウォータライン|喫水線|galleggiamento",
    ),
    (
        DesignWaterline,
        "dwl|d w l|lwl|l w l|cwl|kwl|dlwl|design wl|design waterline|design water line|designed waterline|load waterline|load water line|设计水线|設計水線|满载水线|設計吃水|计划水线|計画水線|만재흘수선|계획흘수선|설계흘수선|계획수선|설계수선|квл|konstruktionswasserlinie|constructiewaterlijn|lap|満載喫水線|計画喫水線",
    ),
    (
        Buttock,
        "btk|btks|butt|butts|but|bt|btck|buttock|buttocks|buttock line|buttock lines|bow line|bowline|schnitt|纵剖线|縱剖線|纵剖|縦截線|バトック|버톡|버턱|버톡라인|종단면|батокс|батоксы|plano do alto|planos do alto|linha do alto|linhas do alto|vagra|vagras|longitudinale|longitudinali|longitudinales|schnitte|längsschnitt|längsschnitte|verticaal|verticalen|батокса|バトックライン|バウライン",
    ),
    (
        Diagonal,
        "diag|diags|diagonal|diagonals|sente|斜剖线|斜剖線|대각선|рыбина|diagonais|diagonale|diagonales|diagonali|senten|sent|рыбины|ダイアゴナル",
    ),
    (
        Baseline,
        "base|baseline|base line|基线|基線|기선|оп|basis|basislinie|basislijn|linha de base|linea base|línea base|ligne de base|ベースライン",
    ),
    (BaselineOrButtock, "bl|b l"),
    (
        Deck,
        "deck|dk|decks|sheer|sheerline|shear|gunwale|gunnel|rail|bulwark|forecastle|fcsle|f cle|poop|top|pont|livet|cubierta|dek|geladak|甲板|舷墙|舷牆|顶线|頂線|舷弧|갑판|현측|시어|데크|불워크|デッキ|палуба|вп|convés|conves|borda|tosado|regala|arrufo|borde|deckstrak|schandeck|schanzkleid|zeeg|dekrand|verschansing|ponte|coperta|cavallino|orlo|trincarino|insellatura|tonture|pavois|борт|палубы|фальшборт|舷側|舷側線|シアー|ブルワーク|cta|cinta|boord|plat bord",
    ),
    (
        Chine,
        "chine|chines|knuckle|knuckles|knick|knik|bouchain|spray rail|折角|舭|너클|차인|チャイン|ナックル|скула|слом|quina|quinas|codillo|pantoque|kimm|kimknik|spigolo|bouchains|скулы",
    ),
    (
        Keel,
        "keel|profile|fairbody|fair body|canoe body|kiel|quille|quilla|lunas|龙骨|龍骨|용골|キール|киль|quilha|chiglia|perfil|profil|profilo|киля",
    ),
    (
        Rabbet,
        "rabbet|rebate|rabbit|bottom|船底|선저|fundo|fondo|fond|boden|bodem|vlak|alefriz|râblure|sponung|sponning|battura|днище|шпунт",
    ),
    (
        Centre,
        "cl|c l|centre|center|centreline|centerline|centre line|center line|中心线|中心線|中线|中纵剖线|중심선|센터라인|дп|crujía|crujia|linha de centro|mittschiffs|hartlijn|センターライン|船体中心線|船体中心|mitte schiff|hart schip|axe|eje|asse|mezzeria",
    ),
    (Camber, "camber|crown|round of beam|balkenbucht|dekrondte|bouge|brusca|bolzone|梁矢|梁拱"),
    (
        FlatOfBottom,
        "fob|f o b|flat of bottom|flat bottom|bottom flat|bottom tangent|tan|tangent|bottom tan|bot tan|half siding|siding|平底线|平底線|船底平线|평저|선저평면",
    ),
    (FlatOfSide, "fos|f o s|flat of side|flat side|side flat|side tangent|side tan|平边线|平邊線|선측평면"),
    (
        Stem,
        "stem|bow|fore contour|forward contour|fwd contour|fore profile|forward profile|fore end|fwd end|vorsteven|étrave|roda|首轮廓|艏轮廓|首柱|艏柱|船首|선수|форштевень|proa|prua|prora|voorsteven|avant|etrave",
    ),
    (
        Stern,
        "stern|sternpost|aft contour|aft profile|aft end|achtersteven|étambot|codaste|尾轮廓|艉轮廓|尾柱|艉柱|船尾|선미|ахтерштевень|popa|poppa|cadaste|etambot",
    ),
    (
        Transom,
        "transom|trans|tr|trsm|spiegel|tableau|espejo|尾封板|艉封板|尾板|트랜섬|트랜덤|トランサム|транец|espelho|specchio",
    ),
    (
        HalfBreadth,
        "half breadth|half breadths|halfbreadth|halfbreadths|half beam|halfbeam|half width|half widths|breadth|breadths|width|widths|hb|h b|y|halbe breite|halbbreite|breite|breiten|breedte|demi largeur|semimanga|semimangas|半宽|半寬|半幅|반폭|полушироты|полуширота|meia boca|meias bocas|meia largura|demi largeurs|largeur|largeurs|halbe breiten|halbbreiten|halve breedte|halve breedten|breedten|breedtes|semiampiezze|semiampiezza|semilarghezza|semilarghezze|mezza larghezza|mezze larghezze|semi manga|semi mangas|ординаты|ширина",
    ),
    (
        WholeBreadth,
        "full breadth|full breadths|full width|full widths|full beam|whole breadths|ganze breiten|全幅|全宽",
    ),
    (
        Height,
        "height|heights|ht|hts|hgt|hab|z|vertical|höhe|höhen|hoehe|hoogte|hauteur|altura|alturas|tinggi|高度|高さ|높이|высота|высоты|hoehen|hoogten|hoogtes|hauteurs|altezza|altezze|аппликаты|cota|cotas|quota|quote",
    ),
    (
        Position,
        "x|distance|dist|position|pos|location|loc|longitudinal|length|abstand|距|位置|纵向|위치|거리|абсцисса|posição|posicao|posición|posicion|distância|distancia|posizione|distanza|ascissa|abscisse|abscissa|afstand|positie|расстояние",
    ),
    (AftPerpendicular, "ap|a p|尾垂线|艉垂线|선미수선|ppar|hl|ppad|кп|船尾垂線"),
    (ForePerpendicular, "fp|f p|首垂线|艏垂线|선수수선|ppav|нп|船首垂線"),
    (
        Midship,
        "midship|midships|amidship|amidships|mid|ms|dead flat|deadflat|hauptspant|grootspant|maître couple|мидель|舯|船中|중앙",
    ),
    (
        Spacing,
        "spacing|spaced|interval|intervals|apart|间距|間距|站距|간격|шпация|espaçamento|espacamento|separación|separacion|espacement|spantabstand|spantafstand|intervallo|間隔",
    ),
    (Lpp, "lpp|lbp|l p p|l b p|length between perpendiculars|垂线间长|垂線間長|수선간장|수선간 길이|垂線間長さ"),
    (
        Draft,
        "draft|draught|design draft|design draught|吃水|흘수|calado|tirant d eau|tiefgang|diepgang|immersione|осадка|喫水",
    ),
    (Above, "above|over|abv|acima|sobre|au dessus|über|boven|sopra|над"),
    (Below, "below|under|down|abaixo|bajo|unter|onder|sotto"),
    (From, "from|desde|depuis|von|vanaf|от"),
    (Aft, "aft of|abaft"),
    (FeetInchesEighths, "eighths|eights|8ths|sixteenths|16ths"),
    (Curve, "curve|curve id|name|id|line|label|polyline"),
    (
        Sum,
        "sum|total|area|sm|simpson|simpsons|multiplier|product|lever|moment|volume|合计|합계|soma|suma|somme|summe|somma|área|сумма|合計",
    ),
    (Ends, "ends|end profile|end profiles|end contours|end offsets|stem and stern|bow and stern"),
    (
        Afterbody,
        "afterbody|aft half|stern half|stern body|partie arrière|achterschiff|кормовая оконечность|after body|aft body|aftbody|hinterschiff|achterschip|corpo de ré|cuerpo de popa|corpo poppiero|кормовая часть|后体|後半部|선미부",
    ),
    (
        Forebody,
        "forebody|fore half|forward half|bow half|partie avant|носовая оконечность|fore body|forward body|vorschiff|voorschip|corpo de vante|cuerpo de proa|corpo prodiero|носовая часть|前体|前半部|선수부",
    ),
];
