package format

import "colord/acquisition/spectrum"

// The words that tables use. Each list is of keys or words, parted by spaces.

// The headings that are known, as keys, the best first.
const (
	nameHeadings = "samplename name dataname usercolorname colorname colourname trialname patchname sample specimen " +
		"productname datenname probenname probe bezeichnung nom échantillon echantillon nombre muestra nome campione naam nazwa название образец " +
		"наименование název データ名 名前 試料名 サンプル名 名称 样品名称 试样名称 数据名称 樣品名稱 名稱 시료명 batchname label tag"
	idHeadings        = "originalcolorname sampleid sampleid1 id sampleloc patch color colour reading no nr number"
	batchHeadings     = "batch batchid batchno batchnumber lot lotid lotno lotnumber charge chargennummer lote lotto partie partia šarže партия ロット ロット番号 批号 批次 batchname"
	standardHeadings  = "standard standardname stdname target targetname 标样名称"
	dayHeadings       = "measurementdate date datum fecha дата 日付 日期"
	dateHeadings      = "timestamp datetime dateandtime 日時 measuredat measured measurementtime datesaved " + dayHeadings + " created time zeit"
	modeHeadings      = "mode modetype measurementmode measurementtype quantity"
	conditionHeadings = "condition conditions measurementcondition measurementmode mode specular specularcomponent scisce grouptraits quantity geometry " + modeHeadings
)

// Headings, as keys, of columns of numbers that are not spectra.
const (
	notSpectra = "index idx id no nr n row pixel pixels unnamed0 stdev stddev sd sem se std sigma variance error err cv diff difference " +
		"temperature temp tempc temperaturec humidity angle thickness time date timestamp comment comments note notes remark remarks"
	notSpectraStarts = "stddev stdev standarddev standardabw standarderr uncertaint wavenumber energyev photonenergy temperature integrationtime"
)

// How words for a quantity start, in the languages of the usual programs.
const (
	reflectanceStarts   = "reflect reflex reflekt réflect réflex riflett remission отражен 反射 반사"
	transmittanceStarts = "transmi trasmi пропускан 透過 透射 透过 투과"
	absorbanceStarts    = "absorba absorbá absorbâ absorbt absorpt absorció absorç assorb extinkt extinct extinció estinz kubelka " +
		"поглощен экстинкц 吸光 吸收 吸収 光密度 光学密度 光学濃度 흡광"
	vagueAbsorbance = "abs od ks ext density densities dichte densité densite densidad densidade densità gęstość плотность"
	idleWords       = "value values data spectral spectrum unit units in nm relative rel raw au munk function coefficient коэффициент " + opticalWords
	opticalWords    = "optical optische optique óptica optica ottica optyczna оптическая"
)

// Headings of wavelengths and of other axes.
const (
	wavelengthStarts   = "wavelen wellenl longueurd longituddeonda lunghezzad golflengte lambda λ 波長 波长 파장 длинаволны długośćfali vlnovádélka nanomet"
	wavelengthHeadings = "wave wavenm wl wlnm wvl wavel nm нм"
	rangeWords         = "range interval step increment start end" // as in a setting above the table
	otherAxes          = "times timesec timems timemin ev energyev photonenergyev depthm depthcm pixel pixels"
	// bandStarts begin the words that may stand with the wavelength in a band's heading. So may any single letter.
	bandStarts = "nm wl wave spec band lambda refl trans val sci sce µm"
)

// Keys of the lines above a table.
const (
	titleNameKeys = "samplename name sample probe probenname title"
	titleUnitKeys = "unit units mode modeunit datamode photometricmode yunits quantity scale datatype technique"
	// conditionStarts begin a word in any label that says that a measuring condition follows.
	conditionStarts = "measur condition mode spec sci sce geometr instrument setting optic light glanz gloss mess trait 正反射 グループ 镜面 组 측정"
)

// Other words.
const (
	totalWords     = "total totals sum summe gesamt grandtotal"
	deviationWords = "stdev stddev standarddeviation standardabweichung"
	// These are the likely meanings of HunterLab's modes.
	includedWords      = "sci spin rsin"
	excludedWords      = "sce spex rsex"
	reflectanceModes   = "rsin rsex"
	transmittanceModes = "ttran rtran"
)

// wideVendors are known by their headings: all of all, and one of any.
var wideVendors = []struct {
	format   string
	scale    spectrum.Scale
	all, any []string
}{
	{"Konica Minolta", spectrum.Percent, []string{"400nm"}, []string{"Data Name", "Datenname", "データ名", "数据名称", "Group Traits"}},
	{"Nix", spectrum.Factor, []string{"R400 nm"}, []string{"User Color Name"}},
	{"spotread", spectrum.Percent, []string{"L*", "400.000"}, []string{"Reading"}},
}

// telltales are lines above a table, as keys, which say that its values are no reflectance.
var telltales = map[string]unusable{
	"dataisnotcomparedtoawhitereference": errCounts, // ASD
	"measurementdirectenergy":            errCounts, // Spectral Evolution
}
